"""What all the packages share: errors, files, signals, progress and worker processes."""
