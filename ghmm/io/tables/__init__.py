"""Tables in every format, and the texts and labelled pairs in their columns."""
