"""What a check asks, and the form in which the methods answer."""
