declare [> rounds = 0; <].
"guest" = { STATE: set-state pnf-expression [> len(room.players()) > 0 ? _N_ : P_F <]. }.
"greet" = { START: execute [> rounds = rounds + 1; speak(["Round " + rounds, ":bows."], 1); <]. }.
"errand" = { START: execute [> pursue(pick(["seen(tower)"]), 5); walk("yard"); <]. }.
better-if "greet" only-during "guest". better-if "greet" meet "errand".
when "guest" tryto start "greet".
when "errand" is past tryto forget "guest", "greet", "errand".
