"""An output module for Speech Dispatcher, through which screen readers and browsers speak. Start at `protocol`."""
