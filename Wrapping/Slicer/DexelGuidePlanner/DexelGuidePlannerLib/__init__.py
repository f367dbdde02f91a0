"""The Dexel Guide Planner, which designs a surgical guide from the markups of a Slicer scene.

A guide is a printed part that sits on the patient's anatomy and leads a drill or a saw. Its plan has these parts:

- A pad marks where the guide rests on the anatomy. Bridges are bars that join pads.
- A sleeve is a tube that leads a drill, and a slot is a pair of walls that leads a saw. Both are called tools.
- A window is an opening through which the surgeon can see the anatomy, and a mark is raised lettering.
- Tools keep a distance from what is protected, such as teeth. The guide too stays away from a keep-out.
- The insertion is the direction in which the guide moves as it is put in place.

The panel and the mouse (placing.py) write the user's choices to the scene (parameters.py). The logic reads the anatomy
and a plan from them (anatomy.py, plans.py), has dexelmorph build the guide on another thread (worker.py), and shows
the result (display.py).
"""
