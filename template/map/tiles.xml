<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.8" tiledversion="1.8.2" name="tiles" tilewidth="32" tileheight="32" tilecount="5" columns="5">
 <image source="tiles.png" width="160" height="32"/>
 <tile id="0" type="land"/>
 <tile id="1" type="land"/>
 <tile id="2" type="shallow"/>
 <tile id="3" type="basic"/>
 <tile id="4" type="deep"/>
</tileset>
