"""A job: the members and joints of one structure, with one verdict and one record."""
