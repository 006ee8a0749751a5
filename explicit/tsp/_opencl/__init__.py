"""The Ant System on an OpenCL device. PyOpenCL loads only when a device is asked for."""
