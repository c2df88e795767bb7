<?xml version="1.0" encoding="UTF-8"?>
<CityModel xmlns="http://www.opengis.net/citygml/2.0" xmlns:g="http://www.opengis.net/gml"
           xmlns:b="http://www.opengis.net/citygml/building/2.0" xmlns:v="http://www.opengis.net/citygml/vegetation/2.0"
           xmlns:a="http://www.opengis.net/citygml/appearance/2.0" xmlns:xlink="http://www.w3.org/1999/xlink">
 <cityObjectMember><b:Building g:id="house">
  <b:lod0FootPrint><g:MultiSurface><g:surfaceMember xlink:href="#floor"/></g:MultiSurface></b:lod0FootPrint>
  <b:consistsOfBuildingPart><b:BuildingPart g:id="wing">
   <b:lod2Solid><g:Solid><g:exterior><g:CompositeSurface>
    <g:surfaceMember xlink:href="#wall"/>
    <g:surfaceMember xlink:href="#roof"/>
    <g:surfaceMember><g:OrientableSurface orientation="-"><g:baseSurface><g:Polygon g:id="floor"><g:exterior><g:LinearRing>
     <g:pos>678000.001 5403000 400</g:pos><g:pos>678004.001 5403000 400</g:pos><g:pos>678000.001 5403004 400</g:pos>
    </g:LinearRing></g:exterior></g:Polygon></g:baseSurface></g:OrientableSurface></g:surfaceMember>
   </g:CompositeSurface></g:exterior></g:Solid></b:lod2Solid>
   <b:boundedBy><b:WallSurface><b:lod2MultiSurface><g:MultiSurface><g:surfaceMember><g:Polygon g:id="wall">
    <g:exterior><g:LinearRing g:id="outer"><g:posList srsDimension="3">678000.001 5403000 400 678004.001 5403000 400
     678004.001 5403000 403 678000.001 5403000 403 678000.001 5403000 400</g:posList></g:LinearRing></g:exterior>
    <g:interior><g:LinearRing g:id="inner"><g:posList>678001.001 5403000 401 678001.001 5403000 402
     678002.001 5403000 402 678002.001 5403000 401 678001.001 5403000 401</g:posList></g:LinearRing></g:interior>
   </g:Polygon></g:surfaceMember></g:MultiSurface></b:lod2MultiSurface></b:WallSurface></b:boundedBy>
   <b:boundedBy><b:RoofSurface><b:lod2MultiSurface><g:MultiSurface><g:surfaceMember><g:Polygon g:id="roof">
    <g:exterior><g:LinearRing><g:coordinates>678000.001,5403000,403 678004.001,5403000,403 678000.001,5403004,400</g:coordinates>
    </g:LinearRing></g:exterior>
   </g:Polygon></g:surfaceMember></g:MultiSurface></b:lod2MultiSurface></b:RoofSurface></b:boundedBy>
  </b:BuildingPart></b:consistsOfBuildingPart>
 </b:Building></cityObjectMember>
 <cityObjectMember><v:SolitaryVegetationObject g:id="tree"><v:lod2ImplicitRepresentation><ImplicitGeometry>
  <transformationMatrix>2 0 0 1 0 2 0 0 0 0 2 0 0 0 0 1</transformationMatrix>
  <relativeGMLGeometry><g:MultiSurface><g:surfaceMember><g:Polygon><g:exterior><g:LinearRing>
   <g:posList>0 0 0 1 0 0 0 0 5 0 0 0</g:posList>
  </g:LinearRing></g:exterior></g:Polygon></g:surfaceMember></g:MultiSurface></relativeGMLGeometry>
  <referencePoint><g:Point><g:pos>678000.001 5403004 400</g:pos></g:Point></referencePoint>
 </ImplicitGeometry></v:lod2ImplicitRepresentation></v:SolitaryVegetationObject></cityObjectMember>
 <a:appearanceMember><a:Appearance>
  <a:surfaceDataMember><a:X3DMaterial>
   <a:diffuseColor>0 0 1</a:diffuseColor><a:transparency>0.5</a:transparency><a:target>#floor</a:target>
  </a:X3DMaterial></a:surfaceDataMember>
  <a:surfaceDataMember><a:ParameterizedTexture><a:imageURI>wall.png</a:imageURI><a:target uri="#wall"><a:TexCoordList>
   <a:textureCoordinates ring="#outer">0 0 1 0 1 1 0 1 0 0</a:textureCoordinates>
   <a:textureCoordinates ring="#inner">0 0 1 0 1 1 0 1 0 0</a:textureCoordinates>
  </a:TexCoordList></a:target></a:ParameterizedTexture></a:surfaceDataMember>
 </a:Appearance></a:appearanceMember>
</CityModel>
