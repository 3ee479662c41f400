"""What the paper defines or measures, beyond what distances need."""
