// The checks start Java a thousand times. Its best optimiser comes too late, and Debian's jars need no verifying.
process.env.JAVA_TOOL_OPTIONS =
  "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";
