"""What is to be solved: materials, boundaries, initial data and the case that joins them."""
