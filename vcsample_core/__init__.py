"""The mathematics and the input of vcsample. Programs import `vcsample`, the stable part."""
