"""What a search tells the user: its result, and any shortfall."""
