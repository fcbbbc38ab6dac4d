"""What is made from a published warehouse for people to read."""
