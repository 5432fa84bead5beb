"""Where instances and plans come from: users' files, and the generator."""
