"""What the Dexel margin effect does, without Qt."""
