"""What people look at: a text's lattice, its layout in a picture, and why a reading won."""
