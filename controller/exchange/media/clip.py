"""The pictures of an image, GIF or video, one at a time and the right way up. Needs PyAV."""

import struct
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path
from typing import Any, NamedTuple, cast

import av
import numpy as np
from av.video.reformatter import Colorspace, VideoReformatter
from numpy.typing import NDArray

from controller.errors import ShowError
from controller.shows import limits

# FFmpeg would also take a text file for a video, and follow a playlist to other files and hosts.
_FORMATS = (
    "mov,matroska,avi,mpeg,mpegts,mpegvideo,asf,flv,ogg,mxf,yuv4mpegpipe,gif,apng,"
    "png_pipe,jpeg_pipe,bmp_pipe,tiff_pipe,webp_pipe,ppm_pipe,pgm_pipe,qoi_pipe"
)
_KINDS = "Use a PNG, JPEG, TIFF, BMP, WebP or GIF, or a video such as MP4, MOV, MKV, WebM or AVI."
_WITH_ALPHA = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
_UNTAGGED = 2
_TALLEST_SD = 576
_USUAL_STEP = 1 / 25
_WHITE_FROM_YUV = 255 * 256
"""FFmpeg widens a video's levels by shifting them, so its white falls short of 65,535."""


class Picture(NamedTuple):
    pixels: NDArray[np.unsignedinteger[Any]]
    """With shape (down, across, R G B and perhaps alpha)."""
    white: int
    aspect: float
    """A pixel's width over its height."""
    at: float
    seconds: float


def pictures(path: Path) -> Iterator[Picture]:
    """Raises `ShowError`, also if there is none."""
    count, reached = 0, 0.0
    try:
        with path.open("rb") as file, _container(file) as container:
            for picture in _decoded(container, path):
                count, reached = count + 1, picture.at
                yield picture
    except av.FFmpegError:
        if count:
            message = f"{path} is damaged after {reached:.1f} s. Copy or export it again."
            raise ShowError(message) from None
    except OSError as error:
        raise ShowError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    if not count:
        most = limits.PICTURE_PIXELS // 10**6
        raise ShowError(
            f"{path} has no picture that can be read. It is of another kind, damaged, "
            f"or over {most} megapixels. {_KINDS}"
        )


def _container(file: BufferedReader) -> av.container.InputContainer:
    """Told by its content alone, so that a name is never taken for an address or a pattern."""
    # With a second picture behind it, a photograph looks like a video.
    kind = "jpeg_pipe" if file.peek(2).startswith(b"\xff\xd8") else None
    options = {"format_whitelist": _FORMATS, "max_pixels": str(limits.PICTURE_PIXELS)}
    return av.open(_Nameless(file), "r", kind, options, metadata_errors="replace")


class _Nameless:
    def __init__(self, file: BufferedReader) -> None:
        self.read, self.tell, self._file = file.read, file.tell, file

    def seek(self, offset: int, whence: int) -> int:
        """FFmpeg looks for the end of an empty file one byte before its start."""
        try:
            return self._file.seek(offset, whence)
        except OSError:
            return -1


def _decoded(container: av.container.InputContainer, path: Path) -> Iterator[Picture]:
    stream = container.streams.best("video")
    if not isinstance(stream, av.VideoStream) or stream.codec_context is None:
        return
    if (container.duration or 0) / av.time_base > limits.SECONDS:
        raise _too_long(path)
    if "mif1" in container.metadata.get("compatible_brands", ""):
        # They come in tiles, of which one would pass for the whole.
        raise ShowError(f"{path} is a HEIC or AVIF image. Save it as a JPEG or PNG.")
    reformatter = VideoReformatter()
    usual = float(1 / stream.guessed_rate) if stream.guessed_rate else _USUAL_STEP
    at, seconds, before = 0.0, 0.0, None
    for frame in _frames(container, stream):
        # Times are missing in some files, and start again where clips were joined.
        step = 0.0 if before is None or frame.time is None else frame.time - before
        at += step if step > 0 else seconds
        before = frame.time
        seconds = (
            float(frame.duration * frame.time_base) if frame.duration and frame.time_base else usual
        )
        if at + seconds > limits.SECONDS:
            raise _too_long(path)
        pixels, white = _pixels(frame, reformatter)
        aspect = float(stream.sample_aspect_ratio or 1)
        yield _upright(Picture(pixels, white, aspect, at, seconds), frame)


def _frames(
    container: av.container.InputContainer, stream: av.VideoStream
) -> Iterator[av.VideoFrame]:
    decoder = stream.codec_context
    if decoder.name in _WITH_ALPHA and "alpha_mode" in map(str.lower, stream.metadata):
        # FFmpeg's own decoders drop the alpha of a WebM.
        decoder = cast(av.VideoCodecContext, av.CodecContext.create(_WITH_ALPHA[decoder.name], "r"))
    decoder.options = {"max_pixels": str(limits.PICTURE_PIXELS)}
    for packet in container.demux(stream):
        for frame in decoder.decode(packet):
            frame.time_base = stream.time_base or frame.time_base
            yield frame
            # Phones put depth maps and clips after a photograph, in the same file.
            if container.format.name.endswith("_pipe"):
                return


def _pixels(frame: av.VideoFrame, reformatter: VideoReformatter) -> tuple[NDArray[Any], int]:
    """By the routes through FFmpeg that lose nothing: it is inexact from 8-bit RGB to 16."""
    form = frame.format
    alpha = form.has_palette or any(each.is_alpha for each in form.components)
    if form.is_rgb or form.has_palette or len(form.components) < 3:
        deep = max(each.bits for each in form.components) > 8
        rgba = reformatter.reformat(frame, format="rgba64le" if deep else "rgba")
        white = 0xFFFF if deep else 0xFF
    else:
        # As players do with a video that does not say. A JPEG is "yuvj".
        video = form.name.startswith("yuv") and not form.name.startswith("yuvj")
        hd = video and frame.colorspace == _UNTAGGED and frame.height > _TALLEST_SD
        colours = Colorspace.ITU709 if hd else None
        rgba = reformatter.reformat(frame, format="rgba64le", src_colorspace=colours)
        white = _WHITE_FROM_YUV
    return rgba.to_ndarray()[..., : 4 if alpha else 3], white


def _upright(picture: Picture, frame: av.VideoFrame) -> Picture:
    """Phones store a picture as the sensor lay, with a matrix that turns or mirrors it."""
    matrix = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return picture
    a, b, _, c, d = struct.unpack_from("=5i", bytes(matrix))
    if abs(b) > abs(a):
        turned = picture.pixels.swapaxes(0, 1)
        picture, a, d = picture._replace(pixels=turned, aspect=1 / picture.aspect), c, b
    return picture._replace(pixels=picture.pixels[:: -1 if d < 0 else 1, :: -1 if a < 0 else 1])


def _too_long(path: Path) -> ShowError:
    return ShowError(f"{path} lasts more than {limits.SECONDS // 3600} hours. Cut it shorter.")
