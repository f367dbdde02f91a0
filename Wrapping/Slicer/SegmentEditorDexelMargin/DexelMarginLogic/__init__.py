"""What the Dexel margin effect of the Segment Editor does, without any widgets.

settings.py holds the user's choices. scene.py reads the segments and edits them, and changes.py has dexelmorph work out
which voxels they gain and lose.
"""
