"""What errors of manufacture do."""
