"""One command a module. Each is imported at start, so it reaches its work through `gearopt`'s lazy names."""
