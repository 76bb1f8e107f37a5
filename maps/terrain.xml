<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.8" tiledversion="1.8.2" name="terrain" tilewidth="32" tileheight="32" tilecount="5" columns="5">
 <image source="terrain.png" width="160" height="32"/>
 <tile id="0" type="land"/>
 <tile id="1" type="shallow"/>
 <tile id="2" type="basic"/>
 <tile id="3" type="deep"/>
 <tile id="4" type="very_deep"/>
</tileset>
