"""The people behind the avatars: their names, passwords, roles, preferences, connections and rates."""
