to explore:
  # Visits every room that you can walk to, and comes back.
  run search-rooms with ""

to find with thing:
  # Walks until you see the thing, and stays there. 'ap list search-rooms' shows how.
  if thing is "":
    show "Put the thing in quotes, as in: do run find with \"lamp\""
    stop
  run search-rooms with thing

to patrol with first and second:
  # Walks to and fro between two rooms that you have visited, until you stop it.
  if first is "" or second is "":
    show "Put the rooms in quotes, as in: do run patrol with \"inn\" and \"bakery\""
    stop
  repeat for ever:
    go to {first}
    wait 5 seconds
    go to {second}
    wait 5 seconds

to tour:
  # Steps into each room next to this one, and comes back.
  run tour-from with here.address

to greet:
  # Welcomes everyone who arrives, until you type: do off
  when someone arrives:
    say "Welcome, {who}!"
  show "You will welcome everyone who arrives. 'do off' ends that."

to search-rooms with wanted:
  # The search keeps its notes in parameters, which are local, so your variables are left alone.
  run search-from with wanted and here.address and "" and "" and "" and "" and ""

to search-from with wanted and home and seen and waiting and room and back and skipped:
  # Takes the newest room that is waiting, and steps through each of its exits. New rooms wait their turn.
  collect home in seen
  collect home in waiting
  until waiting is "" or I see {wanted} or the length of seen + the length of waiting is more than 60000:
    set room to the last of waiting
    discard room from waiting
    set skipped to back
    set back to ""
    try:
      go to {room}
      for each way in here.exits:
        if way is not skipped and not I see {wanted}:
          try:
            go to {room}
            if not I can go {way}:
              open {way}
            go {way}
            if not seen contains here.address:
              collect here.address in seen
              collect here.address in waiting
              set back to here.back
  if I see {wanted}:
    show "Found {wanted} in {here.name}."
  otherwise:
    try:
      go to {home}
    set seen to the number of seen
    if seen is 1:
      set seen to "1 room"
    otherwise:
      set seen to "{seen} rooms"
    if wanted is "":
      show "You have been through {seen}."
    otherwise:
      show "There is no {wanted} to be seen in {seen}."
    if waiting is not "":
      show "That is as many as one search can remember. Start from somewhere else to search further."

to tour-from with home:
  for each way in here.exits:
    if I can go {way}:
      go {way}
      wait 2 seconds
      go to {home}
