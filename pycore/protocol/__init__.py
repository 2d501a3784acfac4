"""The guided tests as state machines, and the game's rules."""
