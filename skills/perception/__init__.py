"""Finding handles and obstacles in RGB-D images."""
