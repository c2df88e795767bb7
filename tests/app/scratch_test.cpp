#include <cstdio>
#include <fstream>
#include <sstream>
#include "base/stopwatch.h"
#include "generate/generate.h"
#include "import/image_file.h"
#include "import/import.h"
#include "import/path_file.h"
#include "pipeline/pipeline.h"
#include "prepare/tour.h"
#include "support/gl_test.h"
#include "views/inspect/inspector.h"
#include "views/inspect/sketches.h"
#include "views/view_method.h"
using namespace sightline;
class TourScratch : public test::GlTest {};
TEST_F(TourScratch, Pictures) {
  std::ifstream jobs("/tmp/inspect/jobs");
  std::string name, file, cull; double dist; int views;
  while (jobs >> name >> file >> cull >> dist >> views) {
    Progress progress;
    LoadedScene loaded(file[0]=='/' ? loadScene({file}, {.cache=false}, progress) : buildScene(generateModel(file, {}, progress)));
    const Scene& scene = loaded.scene();
    auto save=[&](const gl::Target& t, std::string n){ Image im=t.readImage(); std::ofstream f("/tmp/inspect/"+name+"-"+n+".pam"); f<<"P7\nWIDTH "<<im.width<<"\nHEIGHT "<<im.height<<"\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"; f.write((char*)im.pixels.data(), im.pixels.size()*4); };
    Stopwatch w;
    Path tour = makeTour(loaded.hierarchy(), progress);
    double len=0; Aabb ext; for (size_t i=1;i<tour.keys.size();++i) {len+=glm::distance(tour.keys[i].position,tour.keys[i-1].position); ext.add(vec3(tour.keys[i].position-scene.origin));}
    printf("%s tour %.0f ms %zu keys len %.0f ext %.1f %.1f %.1f\n", name.c_str(), w.lap(), tour.keys.size(), len, ext.size().x, ext.size().y, ext.size().z);
    std::ofstream("/tmp/inspect/"+name+".path") << formatPath(tour);
    Pipeline p(loaded, parsePipeline(cull));
    gl::Target t; int k=0;
    for (auto& c : tour.frames(7)) { p.draw(loaded.view(c,{256,160}), t); save(t,"tour"+std::to_string(k++)); }
    Camera c = scene.tour.empty() ? tour.at(tour.duration()/2) : scene.tour.at(0);
    View v = loaded.view(c,{1280,720});
    p.draw(v,t,{Look::Shaded,true});
    Inspector in; p.frame(); w.lap();
    in.setFrame(p.hierarchy(), v, p.frame()); double set=w.lap();
    in.drawMap(p.renderer()); glFinish(); w.lap();
    const gl::Target& map=in.drawMap(p.renderer()); glFinish(); double mapMs=w.lap(); save(map,"map");
    dvec3 up=upVector(scene.up);
    View o = loaded.view(Camera::lookingAt(c.position+(up*0.8-c.forward()*0.6+c.right()*0.4)*dist, c.position+c.forward()*dist*0.45, scene.up),{1280,720});
    in.drawFrozen(p.renderer(), o, t); glFinish(); w.lap();
    in.drawFrozen(p.renderer(), o, t); glFinish(); double fr=w.lap(); save(t,"frozen");
    printf("  set %.1f map %.1f frozen %.1f ms\n", set,mapMs,fr);
    View os = loaded.view(o.camera,{256,160});
    { View top=loaded.view(Camera::lookingAt(scene.origin+dvec3(ext.centre())+up*(1.2*glm::length(ext.size())), scene.origin+dvec3(ext.centre()), scene.up),{256,160});
      p.draw(top,t); SketchLayer l; for (size_t i=1;i<tour.keys.size();++i) l.lines.push_back({tour.keys[i-1].position-scene.origin+up*(glm::length(ext.size())*0.0),tour.keys[i].position-scene.origin,u8vec4(255,0,0,255)});
      for(int r=0;r<6;++r) drawSketch(p.renderer(),top,t,l); save(t,"tour7"); }
    if (!views) continue;
    v = loaded.view(c,{640,360}); o = loaded.view(o.camera,{640,360});
    for (auto n : {"clusters","stage","overdraw","depth","wrong"}) { auto m=findView(n).make(); p.draw(v,t,{Look::Plain,true}); m->draw({p.hierarchy(),v,p.frame(),p.renderer()},t); save(t,std::string("v-")+n); for (auto& f:m->counts()) printf("  %s=%g",f.name.c_str(),f.value); }
    puts("");
    in.drawFrozen(p.renderer(), o, t, {.ghosts=false}); findView("stage").make()->draw({p.hierarchy(),o,in.frame(),p.renderer()},t); save(t,"v-stage2");
    p.draw(o,t); drawSketch(p.renderer(),o,t,sketchTreeLevel(p.hierarchy(),o,4)); save(t,"v-tree");
    p.draw(v,t); drawSketch(p.renderer(),v,t,sketchDrawnVolumes(p.hierarchy(),p.frame())); save(t,"v-vol");
    fflush(stdout);
  }
}
