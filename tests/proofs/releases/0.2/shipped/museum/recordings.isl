# The horns of all four rooms are on one pipe. So a gallery's recording waits until the others have finished, and
# stops when its last visitor leaves. An empty gallery is forgotten, and plays again for the next.

declare [>
  visited = method(gallery) { result len(zone.room(gallery).players()) > 0 ? _N_ : P_F; };
  play = method(lines) {
    for (line in lines) { speak("The horns crackle: " + line, 3); }
  };
<].

"at the whale" = { STATE: set-state pnf-expression [> visited("whale") <]; }.
"at the lamp" = { STATE: set-state pnf-expression [> visited("lamp") <]; }.
"at the cuckoo" = { STATE: set-state pnf-expression [> visited("cuckoo") <]; }.

"whale" = { START: execute [> play([
  "This whale came ashore in the year of the long lunch.",
  "It lit the town for nine winters.",
  "Please do not stand in the whale."]); <]; }.
"lamp" = { START: execute [> play([
  "This lamp once warned ships off the rocks.",
  "The rocks were sold, to mend the quay.",
  "It now warns ships off the quay."]); <]; }.
"cuckoo" = { START: execute [> play([
  "This cuckoo served in the town clock.",
  "It came out at one, and has been waiting to do two.",
  "Kindly do not mention it."]); <]; }.

better-if "whale" only-during "at the whale".
better-if "lamp" only-during "at the lamp".
better-if "cuckoo" only-during "at the cuckoo".
better-if "whale" not-during "lamp", "cuckoo".
better-if "lamp" not-during "cuckoo".

when "at the whale" tryto start "whale".
when "at the lamp" tryto start "lamp".
when "at the cuckoo" tryto start "cuckoo".
when "at the whale" is past tryto forget "at the whale", "whale".
when "at the lamp" is past tryto forget "at the lamp", "lamp".
when "at the cuckoo" is past tryto forget "at the cuckoo", "cuckoo".
