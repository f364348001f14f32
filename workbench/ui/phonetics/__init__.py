"""What the editor shows of the sound for a phonetician: formants, intensity, spectra, and a phone's instances."""
