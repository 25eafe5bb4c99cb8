"""Each module yields the readings of one layout that a table allows, with the signs against each."""
