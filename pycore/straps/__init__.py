"""Chest-strap protocols without I/O: bytes in, samples and commands out."""
