"""What can be played: stored shows and test patterns."""
