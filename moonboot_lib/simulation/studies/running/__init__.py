"""Working through a study's cells on processes or a cluster, and keeping them."""
