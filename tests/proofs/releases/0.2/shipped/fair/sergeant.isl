# Three orders. He praises the right move, barks at the wrong one, and nags if there is none.

declare [>
  orders = 0;
  right = 0;
  verdict = method() {
    if (room.done == ordered) { right = right + 1; result pick(["Good!", "Better!", "That's the way!"]); }
    result room.done ? "I said " + ordered + ", not " + room.done + "!" : "Too slow!";
  };
<].

"recruit" = { STATE: set-state pnf-expression [> contains(room.players(), room.recruit) ? _N_ : P_F <]; }.

"welcome" = { START: execute [> orders = 0; right = 0; speak("Right, " + room.recruit.name + "! Three orders. Listen, then do."); <]; }.

"exercise" = {
  "waiting" = {
    START: execute [> ordered = pick(["jump", "duck", "stretch"]); orders = orders + 1; room.done = nil; say(upper(ordered) + "!"); <];
    duration(0, 10).
  }.
  "patience" = timer(5, 5).
  "nag" = { START: execute [> speak("Today, please. Type " + ordered + "."); <]; }.
  "verdict" = { START: execute [> speak(verdict()); <]; }.

  when true tryto start "waiting", "patience".
  when "waiting" and "patience" is past tryto start "nag".
  when "waiting" and bool-expression [> room.done != nil <] tryto stop "waiting".
  when "waiting" is past tryto start "verdict".
}.

"dismissal" = {
  START: execute [> speak(right + " out of 3. " + (right == 3 ? "I could weep. Dismissed!" : "Dismissed. Come back a better person.")); <];
  STOP: execute [> room.recruit = nil; <];
}.
"deserter" = { START: execute [> speak("Come back here!", 1); <]; }.

better-if "welcome", "exercise" only-during "recruit".

when "recruit" tryto start "welcome".
when "recruit" and "welcome" is past and bool-expression [> orders < 3 <] tryto start "exercise".
when "verdict" is past and bool-expression [> orders < 3 <] tryto forget "exercise".
when "recruit" and "verdict" is past and bool-expression [> orders == 3 <] tryto start "dismissal".
when "recruit" is past and "dismissal" is future tryto start "deserter".
when "deserter" is past or "dismissal" is past tryto forget "recruit", "welcome", "exercise", "dismissal", "deserter".
