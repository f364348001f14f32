"""The front end for the languages of espeak-ng, a library that is installed as an extra."""
