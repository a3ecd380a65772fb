"""Starts the sampler. An argument that is given overrides the file `config`."""

import os

from launch import LaunchContext, LaunchDescription, actions  # type: ignore[import]
from launch_ros.actions import LoadComposableNodes, Node  # type: ignore[import]
from launch_ros.descriptions import ComposableNode  # type: ignore[import]
from launch_ros.parameter_descriptions import ParameterValue  # type: ignore[import]

OWN = {"input": "points", "output": "points_sampled", "name": "sampler", "namespace": "",
       "container": "", "config": ""}
PARAMETERS = """method points lambda leaf_size leaf_sides automatic_leaf min_leaf_size
    max_leaf_size min_range max_range min_points max_points min_points_per_voxel filter_field_name
    filter_limit_min filter_limit_max filter_limit_negative sort_field_name normals max_queue_size
    threads downsample_all_data bins sensor output_leaf engine angular_resolution sampling_ratio
    k_search radius_search seed reliability input_type""".split()


def sampler(context: LaunchContext) -> "list[Node | LoadComposableNodes]":
    """The node, with only the parameters that were given."""
    given = context.launch_configurations
    # A parent's arguments show here too, and may have a sensor's name among them. The node takes
    # the sign off again: without it, YAML would read a text such as y or 1e3 as something else.
    values = {"argument." + name: ParameterValue("=" + given[name], value_type=str)
              for name in PARAMETERS if given[name] and (name != "sensor" or "," in given[name])}
    if given["use_sim_time"]:
        values["use_sim_time"] = given["use_sim_time"].lower() in ("true", "1", "yes", "on")
    if given["config"] and not os.path.isfile(given["config"]):
        raise FileNotFoundError(f"config is {given['config']}, which is not a file")
    # A parent may have pushed its own argument of this name already.
    is_pushed = given.get("ros_namespace", "").endswith("/" + given["namespace"].strip("/"))
    node = {"package": "pcl_rms", "name": given["name"],
            "namespace": None if is_pushed else given["namespace"] or None,
            "remappings": [(topic, given[topic]) for topic in ("input", "output")],
            "parameters": [given["config"], values] if given["config"] else [values]}
    if not given["container"]:
        return [Node(executable="sampler", output="screen", **node)]
    component = ComposableNode(plugin="pcl_rms::SamplerNode",
                               extra_arguments=[{"use_intra_process_comms": True}], **node)
    return [LoadComposableNodes(target_container=given["container"],
                                composable_node_descriptions=[component])]


def generate_launch_description() -> LaunchDescription:
    """What ros2 launch calls."""
    arguments = [actions.DeclareLaunchArgument(name, default_value=OWN.get(name, ""))
                 for name in [*OWN, *PARAMETERS, "use_sim_time"]]
    # In a group, or these empty defaults would hide those of a parent's later arguments.
    group = actions.GroupAction([*arguments, actions.OpaqueFunction(function=sampler)])
    return LaunchDescription([group])
