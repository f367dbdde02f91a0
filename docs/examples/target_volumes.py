import dexelmorph as dm

ct = dm.read("CT")
plan = dm.read("RS.dcm", like=ct)

# This structure set has only the tumour, so the body and the bone near it come from the scan.
plan["Body"] = dm.Dexels(ct, threshold=-400).islands(largest=1).fill_holes(per_slice=2)
plan["Bone"] = dm.Dexels(ct, threshold=200).fill_holes(per_slice=2) & dm.dilate(plan["GTV_Mass_CT"], 23)

plan["CTV"] = dm.dilate(plan["GTV_Mass_CT"], 10, round="outward") & plan["Body"]
plan["PTV"] = dm.dilate(plan["CTV"], 5, round="outward") & dm.erode(plan["Body"], 3, round="outward")
plan["Bone_PRV"] = dm.dilate(plan["Bone"], 3, round="outward")
plan["Ring"] = dm.shell(plan["PTV"], 2, 8, round="outward") & plan["Body"]

for name, role in [("Body", "EXTERNAL"), ("Bone", "ORGAN"), ("Bone_PRV", "AVOIDANCE"), ("Ring", "AVOIDANCE")]:
    plan.describe(name, type=role)
dm.write(plan, "plan.dcm")
