std_msgs/Header header
Agent[] agents
