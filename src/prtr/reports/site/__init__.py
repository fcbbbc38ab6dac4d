"""The public register as a static site, and the reviewers' page that is kept out of it."""
