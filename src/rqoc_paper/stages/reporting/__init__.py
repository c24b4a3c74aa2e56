"""The stages that check, describe and publish a whole run."""
