"""The one page that shows a whole run."""
