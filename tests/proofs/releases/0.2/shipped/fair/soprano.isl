# She sings for as long as someone conducts, a line to each beat of theirs.

declare [>
  LINES = [
    "Oh, my love has gone out on the morning tide,",
    "With a pie and a rod and a float,",
    "And it's ten to two on the harbour side",
    "Till he's back in his little green boat.",
  ];
  sung = 0;
<].

"conducting" = { STATE: set-state pnf-expression [> contains(room.players(), room.conductor) ? _N_ : P_F <]; }.
"all sung" = { STATE: set-state pnf-expression [> sung == len(LINES) ? _N_ : P_F <]; }.

"breath" = { START: execute [> speak(":fills her lungs.", 1); <]; }.
"line" = { START: execute [> speak(":sings: " + LINES[sung], room.beat); sung = sung + 1; <]; }.
"singing" = cycle "line".
"curtsey" = { START: execute [> speak([":sinks into a curtsey, and waits for you to rest."]); <]; }.
"huff" = { START: execute [> speak([":stops dead.", "I had not finished."], 1); <]; }.

better-if "breath", "singing" only-during "conducting".
better-if "singing" not-during "all sung".

when "conducting" tryto start "breath".
when "conducting" and "breath" is past tryto start "singing".
when "all sung" and "line" is past tryto start "curtsey".
when "conducting" is past and bool-expression [> sung > 0 && sung < len(LINES) <] tryto start "huff".

# Once the baton is down and she has had her say, all is as it was for the next conductor.
"over" = { START: execute [> sung = 0; <]; duration(0, 0). }.
when "conducting" is past and bool-expression [> sung == 0 || sung == len(LINES) <] tryto start "over".
when "huff" is past tryto start "over".
when "over" is past tryto forget "conducting", "all sung", "breath", "singing", "curtsey", "huff", "over".
