"""The document of a whole job."""
