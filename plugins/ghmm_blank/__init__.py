"""The model "blank": the components and starting weights that `ghmm.train` gives a new language."""
