"""The kiosk: one test after another for a queue of people, set up by an operator."""
