"""The measurements that a phonetician reads off a recording: formants, intensity and spectral slices."""
