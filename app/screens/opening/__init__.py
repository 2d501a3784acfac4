"""Opening files: choosing them, the reader's questions, and saying what test they are."""
