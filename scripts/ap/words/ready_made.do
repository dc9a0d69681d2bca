to explore:
  # Visits every room that you can walk to, and comes back.
  run search-rooms with ""
  show "You have been through {rooms_searched} rooms."

to find with thing:
  # Walks until you see the thing, and stays there.
  run search-rooms with thing
  if I see {thing}:
    show "Found {thing} in {here.name}."
  otherwise:
    show "There is no {thing} to be seen in {rooms_searched} rooms."

to patrol with first and second:
  # Walks to and fro between two rooms that you have visited, until you stop it.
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
  set rooms_searched to ""
  run search-onward with wanted and here.address
  set rooms_searched to the number of rooms_searched

to search-onward with wanted and home:
  collect home in rooms_searched
  for each way in here.exits:
    if not I see {wanted}:
      try:
        go to {home}
        if not I can go {way}:
          open {way}
        go {way}
        if not rooms_searched contains here.address:
          run search-onward with wanted and here.address
  if not I see {wanted}:
    try:
      go to {home}

to tour-from with home:
  for each way in here.exits:
    if I can go {way}:
      go {way}
      wait 2 seconds
      go to {home}
