"""The site: settings, sign-in, home page and the commands that run an installation."""
