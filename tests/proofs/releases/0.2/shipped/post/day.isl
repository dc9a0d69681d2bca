# Her day. This says what and when, and round.val works out how.

declare [> from = method(first, last) { result hour() >= first && hour() < last ? _N_ : P_F; }; <].

"morning" = { STATE: set-state pnf-expression [> from(8, 12) <]; }.
"midday" = { STATE: set-state pnf-expression [> from(12, 15) <]; }.
"afternoon" = { STATE: set-state pnf-expression [> from(15, 18) <]; }.
"evening" = { STATE: set-state pnf-expression [> from(18, 23) <]; }.

"first post" = { START: execute [> sort_post(); pursue("is_at(parcel, 'town/inn')"); speak("Parcel!"); <]; }.
"lunch" = { START: execute [> pursue("at('town/bakery')"); speak(":eats a bun, currants last."); <]; }.
"second post" = { START: execute [> sort_post(); pursue("is_at(parcel, 'town/counting_house')"); speak("Parcel! How is it going?"); <]; }.
"home" = { START: execute [> pursue("at(office)"); speak(":hangs up her cap."); <]; }.

better-if "first post" only-during "morning".
better-if "lunch" only-during "midday".
better-if "second post" only-during "afternoon".
better-if "home" only-during "evening".

when "morning" tryto start "first post".
when "midday" tryto start "lunch".
when "afternoon" tryto start "second post".
when "evening" tryto start "home".

when "morning" is past tryto forget "morning", "first post".
when "midday" is past tryto forget "midday", "lunch".
when "afternoon" is past tryto forget "afternoon", "second post".
when "evening" is past tryto forget "evening", "home".
