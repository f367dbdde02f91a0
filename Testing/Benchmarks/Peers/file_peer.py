"""What a user of a peer would write to dilate a file: file_peer.py PEER IN OUT RADIUS."""

import sys

import numpy as np
import SimpleITK

from image_peers import Job, tools_for


def main(peer: str, source: str, target: str, radius: str) -> None:
    image = SimpleITK.ReadImage(source)
    mask = (SimpleITK.GetArrayViewFromImage(image) != 0).view(np.uint8)
    job = Job(mask, image.GetSpacing()[::-1], float(radius))
    call = tools_for(job)[peer](job)
    assert call is not None
    result = call()
    if isinstance(result, np.ndarray):
        result = SimpleITK.GetImageFromArray(result.view(np.uint8))
    result.CopyInformation(image)
    SimpleITK.WriteImage(result, target, useCompression=True, compressionLevel=1)


if __name__ == "__main__":
    main(*sys.argv[1:])
