# ISL: timing. Once the bath is full he grumbles, and straight after that he makes for the shed.
"bath full" = { STATE: set-state pnf-expression [> room.full == 1 ? _N_ : P_F <]. }.
"grumble" = { START: execute [> speak(["Birds.", "That's me done for the day."]); <]. }.
"knock off" = { START: execute [> pursue("at(shed)"); <]. }.

when "bath full" tryto start "grumble".
better-if "grumble" meet "knock off".
