"""One module for each rule, of the same name. Its `run` takes what the rule's command passes."""
