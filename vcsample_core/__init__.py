"""The mathematics and the input of vcsample. Programs import `vcsample`, which is the stable part.

Data moves one way through these folders:

    reading, streaming → data → dimension → goal → sizing → methods (over mining) → results
"""
