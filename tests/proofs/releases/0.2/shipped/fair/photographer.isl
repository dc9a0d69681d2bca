# He arranges a sitter, counts down and fires. If they fidget during the count, he waits and counts again.

"posing" = { STATE: set-state pnf-expression [> contains(room.players(), room.sitter) ? _N_ : P_F <]; }.
"fidgeting" = { STATE: set-state pnf-expression [> room.exist("fidgeting") ? _N_ : P_F <]; }.

"arranging" = {
  START: execute [> speak([":tilts " + room.sitter.name + "'s chin.", "Think of something you own.", ":dives under the cloth."]); <];
}.
"counting" = { START: execute [> speak(["Quite still. Three...", "Two...", "One..."], 1); <]; }.
"flash" = { START: execute [> speak(":sets off the powder. WHUMP.", 1); <]; }.
"scolding" = { START: execute [> speak("You moved! We shall count again."); <]; }.

better-if "arranging", "counting" only-during "posing".
better-if "counting" not-during "fidgeting".

when "posing" tryto start "arranging".
when "posing" and "arranging" is past tryto start "counting".
when "posing" and "counting" is past and not "fidgeting" and "scolding" is future tryto start "flash".

when "counting" and "fidgeting" tryto start "scolding".
when "fidgeting" is past and ("scolding" is past or "scolding" is future) and "counting" is future tryto forget "fidgeting".
when "fidgeting" is past and "scolding" is past tryto forget "fidgeting", "counting", "scolding".

when ("posing" is past or "flash" is past) and not "flash"
  tryto forget "posing", "fidgeting", "arranging", "counting", "flash", "scolding".
