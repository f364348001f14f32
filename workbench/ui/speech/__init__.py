"""The text box, and the model of what is being spoken."""
