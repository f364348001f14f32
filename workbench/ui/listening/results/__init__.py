"""What a listening test found."""
