<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-msa-project">
    <comment>Music Structure Explorer project</comment>
    <sub-class-of type="application/json"/>
    <icon name="msa-gui"/>
    <glob pattern="*.msa"/>
    <magic>
      <match type="string" offset="0:64" value="&quot;msa-gui project&quot;"/>
    </magic>
  </mime-type>
</mime-info>
