"""The physics that the stages share: the models, closed forms, seeds and measures."""
