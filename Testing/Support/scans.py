"""CT series and structure sets, made with pydicom."""

from pathlib import Path

import numpy as np
import pydicom
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset

AXIAL = (1, 0, 0, 0, 1, 0)
STUDY, FRAME = "1.2.826.0.1.3680043.8.498.1", "1.2.826.0.1.3680043.8.498.2"


def item(**attributes):
    dataset = Dataset()
    dataset.update(attributes)
    return dataset


def instance(sop_class, **attributes):
    dataset = item(SOPClassUID=sop_class, SOPInstanceUID=uid.generate_uid(), SeriesInstanceUID=STUDY + ".3")
    dataset.update({"PatientName": "PHANTOM^SECRET", "PatientID": "P1", "PatientBirthDate": "", "PatientSex": "O"})
    dataset.update({"StudyInstanceUID": STUDY, "StudyID": "1", "StudyDate": "20200101", "StudyTime": "120000"})
    dataset.update({"FrameOfReferenceUID": FRAME, "AccessionNumber": "", **attributes})
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = uid.ExplicitVRLittleEndian
    return dataset


def decimals(numbers):
    return [f"{number:.9g}" for number in np.ravel(numbers)]


def ct_slice(values, position, orientation=AXIAL, spacing=(0.5, 0.75), **attributes):
    """`values` are HU, and `spacing` is between columns and then rows."""
    dataset = instance(uid.CTImageStorage, Modality="CT", RescaleIntercept=-1024, RescaleSlope=1, SliceThickness=1)
    dataset.set_pixel_data((np.round(values) + 1024).astype(np.uint16), "MONOCHROME2", 12)
    dataset.ImagePositionPatient, dataset.ImageOrientationPatient = decimals(position), decimals(orientation)
    dataset.PixelSpacing = decimals(spacing[::-1])
    dataset.update(attributes)
    return dataset


def save(dataset, path):
    Path(path).parent.mkdir(exist_ok=True)
    dataset.save_as(path, enforce_file_format=True)


def write_ct(values, heights, folder="ct", prefix="IM", **attributes):
    """`heights` are those of axial slices, or whole positions."""
    places = [(-3, 4, height) if np.isscalar(height) else height for height in heights]
    slices = [ct_slice(one, place, **attributes) for one, place in zip(values, places, strict=True)]
    for number, one in enumerate(slices):
        save(one, f"{folder}/{prefix}{number}.dcm")
    return slices


def enhanced(slices):
    """The same slices as the frames of one file, each with an intercept of its own."""
    first = slices[0]
    dataset = instance(uid.EnhancedCTImageStorage, Modality="CT")
    frames = np.array([one.pixel_array + number for number, one in enumerate(slices)], np.uint16)
    dataset.set_pixel_data(frames, "MONOCHROME2", 12)
    shared = item(PlaneOrientationSequence=[item(ImageOrientationPatient=first.ImageOrientationPatient)])
    shared.PixelMeasuresSequence = [item(PixelSpacing=first.PixelSpacing, SliceThickness=1)]
    dataset.SharedFunctionalGroupsSequence = [shared]
    dataset.PerFrameFunctionalGroupsSequence = [
        item(
            PlanePositionSequence=[item(ImagePositionPatient=one.ImagePositionPatient)],
            PixelValueTransformationSequence=[item(RescaleIntercept=-1024 - number, RescaleSlope=1)],
        )
        for number, one in enumerate(slices)
    ]
    return dataset


def contour(points, kind="CLOSED_PLANAR"):
    return item(ContourGeometricType=kind, NumberOfContourPoints=len(points), ContourData=decimals(points))


def write_structures(structures, path="RS.dcm", frame=FRAME, **attributes):
    """From lists of contours by name."""
    dataset = instance(uid.RTStructureSetStorage, Modality="RTSTRUCT", ApprovalStatus="APPROVED", **attributes)
    numbered = list(enumerate(structures.items(), 3))
    dataset.StructureSetROISequence = [
        item(ROINumber=n, ROIName=name, ReferencedFrameOfReferenceUID=frame, ROIGenerationAlgorithm="")
        for n, (name, _) in numbered
    ]
    dataset.ROIContourSequence = [
        item(ReferencedROINumber=n, ROIDisplayColor=[255, 51, n], ContourSequence=drawn) for n, (_, drawn) in numbered
    ]
    save(dataset, path)
    return pydicom.dcmread(path)
