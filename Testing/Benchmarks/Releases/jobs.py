"""The jobs on which today's program races a release: every command, on real data, from file to file.

Each job is the program's arguments. In them, {data} is the folder of the real scans and {plans} that of the frozen
plans. {made} holds the inputs of PREPARATIONS, and {out} is the output's path without its extension.
"""

JAW = "{data}/jaw_cbct_5labels.nii.gz"
ABDOMEN = "{data}/abdomen_95labels.nrrd"
NECK = "{data}/headneck_oars_aniso.nrrd"
TRABECULAR = "{data}/trabecular_microct.nrrd"
SARCOMA = "{data}/dicom/rtstruct_sarcoma"
LIVER = "{data}/dicom/seg_liver"
BONES = {"mandible": "{data}/mandible_closed.stl", "pelvis": "{data}/pelvis.stl"}

# The second inputs of the booleans, by their names in {made}. The released program makes each when it is first needed.
PREPARATIONS = {
    "grown_teeth.nrrd": f"dilate {JAW} {{made}}/grown_teeth.nrrd --label 3,4 --binary --overwrite --radius 3",
    "grown_pelvis.stl": f"dilate {BONES['pelvis']} {{made}}/grown_pelvis.stl --radius 1 --spacing 0.5",
}

BOOLEANS = "union", "intersect", "subtract"

IMAGE_JOBS = {
    "images/jaw, dilate 5": f"dilate {JAW} {{out}}.nrrd --binary --radius 5",
    "images/jaw, erode 1": f"erode {JAW} {{out}}.nii.gz --binary --radius 1",
    "images/jaw, open 1": f"open {JAW} {{out}}.nrrd --binary --radius 1",
    "images/jaw, close 3": f"close {JAW} {{out}}.nrrd --binary --radius 3",
    "images/jaw, shell -1.5 to 0": f"shell {JAW} {{out}}.nrrd --binary --from -1.5 --to 0",
    "images/jaw, fill": f"fill {JAW} {{out}}.nrrd",
    "images/jaw, convert": f"convert {JAW} {{out}}.nrrd",
    "images/jaw, info": f"info {JAW}",
    **{f"images/jaw, {name}": f"{name} {JAW} {{made}}/grown_teeth.nrrd {{out}}.nrrd" for name in BOOLEANS},
    "images/95 labels, dilate 5": f"dilate {ABDOMEN} {{out}}.nrrd --radius 5",
    "images/95 labels, erode 2": f"erode {ABDOMEN} {{out}}.nrrd --radius 2",
    "images/95 labels, close 3": f"close {ABDOMEN} {{out}}.nrrd --radius 3",
    "images/head and neck, six margins": f"dilate {NECK} {{out}}.nrrd --margins L=5,R=5,A=7,P=3,S=10,I=10",
    "images/trabecular bone, dilate 0.1": f"dilate {TRABECULAR} {{out}}.nrrd --radius 0.1",
    "images/trabecular bone, islands": f"islands {TRABECULAR} {{out}}.nrrd --largest 1",
    "images/jaw, distance": f"distance {JAW} {{out}}.nrrd --binary",
    "images/trabecular bone, thickness": f"thickness {TRABECULAR} {{out}}.nrrd",
    "images/trabecular bone, pieces": f"pieces {TRABECULAR} {{out}}.nrrd",
    "images/jaw, compare": f"compare {JAW} {{made}}/grown_teeth.nrrd",
    "images/layers, dilate 10": "dilate {data}/chest_overlapping.seg.nrrd {out}.seg.nrrd --radius 10",
}

DICOM_JOBS = {
    "dicom/scan, close 2": "close {data}/dicom_head_phantom {out}.nii.gz --threshold 300 --radius 2",
    "dicom/structure set, dilate 5": f"dilate {SARCOMA}/RS.dcm {{out}}.dcm --like {SARCOMA}/ct --radius 5",
    "dicom/structure set, to a mesh": f"convert {SARCOMA}/RS.dcm {{out}}.stl --like {SARCOMA}/ct",
    "dicom/SEG, dilate 5": f"dilate {LIVER}/liver.dcm {{out}}.dcm --like {LIVER}/ct --radius 5",
}

SURFACE_JOBS = {
    "surfaces/jaw": f"convert {JAW} {{out}}.stl --binary",
    "surfaces/jaw, decimated": f"convert {JAW} {{out}}.stl --label 2,4,5 --binary --decimate 0.05",
    "surfaces/95 labels": f"convert {ABDOMEN} {{out}}.vtp",
    "surfaces/grey values": "convert {data}/ct_abdomen_3mm.nii.gz {out}.stl --threshold 200",
    "surfaces/teeth, dilate 0.3": f"dilate {JAW} {{out}}.stl --label 4 --radius 0.3 --spacing 0.2",
}

# Each of these runs on both bones, at a pitch of 0.2 mm.
OFFSETS = {
    "shell -1.5 to 0": "shell {} --from -1.5 --to 0",
    "open 1": "open {} --radius 1",
    "blockout": "blockout {} --direction 0,0,-1",
    "erode 1.5": "erode {} --radius 1.5",
    "close 2": "close {} --radius 2",
    "dilate 1.5": "dilate {} --radius 1.5",
    "dilate 0.3": "dilate {} --radius 0.3",
}

MESH_JOBS = {
    **{
        f"meshes/{bone}, {name}": arguments.format(f"{file} {{out}}.stl") + " --spacing 0.2"
        for bone, file in BONES.items()
        for name, arguments in OFFSETS.items()
    },
    **{
        f"meshes/pelvis, {name}": f"{name} {{made}}/grown_pelvis.stl {BONES['pelvis']} {{out}}.stl --spacing 0.3"
        for name in BOOLEANS
    },
    "meshes/open vertebra, thicken 1": "thicken {data}/vertebra_L3.stl {out}.stl --radius 1 --spacing 0.2",
    "meshes/mandible, islands": f"islands {BONES['mandible']} {{out}}.stl --largest 1",
    "meshes/mandible, fill": f"fill {BONES['mandible']} {{out}}.stl",
    "meshes/mandible, decimate": f"convert {BONES['mandible']} {{out}}.ply --decimate 0.05",
    "meshes/mandible, to an image": f"convert {BONES['mandible']} {{out}}.nrrd --spacing 0.2",
    "meshes/mandible, info": f"info {BONES['mandible']}",
}

GUIDE_JOBS = {
    "guides/mandible": f"guide {BONES['mandible']} {{out}}.stl --plan {{plans}}/mandible.json",
    "guides/jaw labels": f"guide {JAW} {{out}}.stl --label 2,4,5 --plan {{plans}}/mandible.json",
    "guides/mandible, with its sheet": (
        f"guide {BONES['mandible']} {{out}}.stl --plan {{plans}}/mandible.json --report {{out}}.html"
    ),
}

JOBS = IMAGE_JOBS | DICOM_JOBS | SURFACE_JOBS | MESH_JOBS | GUIDE_JOBS
