<?xml version="1.0" encoding="UTF-8"?>
<!-- Hadoop 3.3.6 takes these from the class path alone. WebHdfsIT sets the two system properties. -->
<configuration>
  <property>
    <name>ssl.server.keystore.location</name>
    <value>${test.tls.store}</value>
  </property>
  <property>
    <name>ssl.server.keystore.password</name>
    <value>${test.tls.password}</value>
  </property>
</configuration>
