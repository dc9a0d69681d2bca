"working" = { STATE: set-state pnf-expression [> zone.room("floor").turning == 1 ? _N_ : P_F <]; }.

"fetching" = { START: execute [> speak("Grain!"); pursue("is_at(sack, floor)"); <]; }.
"grinding" = { START: execute [> speak([":feeds the hopper.", ":rubs the flour with his thumb."], 3); <]; }.
"paying" = { START: execute [> speak("That will do."); <]; }.
"grumbling" = { START: execute [> speak("No water, no flour."); walk("floor"); <]; }.

better-if "fetching", "grinding" only-during "working".

when "working" tryto start "fetching".
when "working" and "fetching" is past and not bool-expression [> failed("fetching") <] tryto start "grinding".
when "working" and "grinding" is past tryto start "paying".
when "working" is past and "paying" is future tryto start "grumbling".
when "working" is past and ("paying" is past or "grumbling" is past)
  tryto forget "working", "fetching", "grinding", "paying", "grumbling".
