#include "cli/text.h"
#include "formats/positions.h"
#include "support/scans.h"
#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

using testing::ContainsRegex;

class SampleCommand : public Workbench {
 protected:
  SampleCommand() { output("pcl_rms_simulate scan.pcd --rows 16 --columns 500"); }
  tools::Scan scan(const std::string& name) const { return parsed(name, read(name)); }
};

TEST_F(SampleCommand, WritesTheIndexedPointsWithEveryField) {
  EXPECT_THAT(output("pcl_rms_sample scan.pcd out.ply -leaf 0.5 --max-points=400 --indices i.txt"),
              ContainsRegex("8000 points in, 400 points out, 95.00 % compression, [0-9.]+ ms"));
  const std::string all = content(".pcd", read("scan.pcd"));
  const tools::Words rows = tools::splitWords(all, "\n");
  std::string wanted = "x,y,z,ring\n";
  for (std::istringstream indices(read("i.txt")); indices.peek() != EOF; indices.ignore()) {
    std::size_t index = 0;
    indices >> index;
    wanted += std::string(rows.at(index + 1)) + "\n";
  }
  EXPECT_EQ(content(".ply", read("out.ply")), wanted);
}

TEST_F(SampleCommand, TakesTheLimitsOfPclsVoxelGridProgram) {
  const auto kept = [&](const std::string& flags) {
    return output("pcl_rms_sample scan.pcd o.csv " + flags + " > /dev/null && cat o.csv");
  };
  EXPECT_EQ(kept("-leaf 0.2,0.2,0.2 -field y -fmin -3 -fmax 2"),
            kept("--leaf 0.2 --filter-field-name y --filter-limit-min -3 --filter-limit-max 2"));
  EXPECT_EQ(kept("-fmin -1"), kept("--filter-field-name z --filter-limit-min -1"));
  EXPECT_NE(kept("-fmin -1"), kept(""));
  EXPECT_THAT(failure("pcl_rms_sample scan.pcd o.pcd -fmax 1 --filter-limit-max 2"),
              HasSubstr("given twice"));
}

TEST_F(SampleCommand, TakesEveryMethodAndItsFlagsFromTheLibrary) {
  const std::string help = output("pcl_rms_sample --help");
  for (const std::string method :
       {"rms", "voxel", "normal-space", "covariance", "random", "balanced"}) {
    EXPECT_THAT(help, HasSubstr(method + ": "));
    EXPECT_THAT(
        output("pcl_rms_sample scan.pcd o.pcd --min-points 99 --max-points 99 --method " + method),
        HasSubstr(" 99 points out"));
  }
  EXPECT_THAT(output("pcl_rms_sample --version"),
              ContainsRegex("pcl_rms_sample [0-9.]+ [(](AVX|SSE|NEON|portable)"));
}

TEST_F(SampleCommand, NegatesKeepsOrganizedAndAnnotates) {
  output("pcl_rms_sample scan.pcd n.pcd --max-points 100 --negative");
  EXPECT_EQ(scan("n.pcd").size(), 7900U);
  output("pcl_rms_sample scan.pcd k.pcd --keep-organized --format ascii");
  EXPECT_THAT(read("k.pcd"),
              AllOf(HasSubstr("WIDTH 500\nHEIGHT 16\n"), HasSubstr("\nnan nan nan ")));
  output("pcl_rms_sample scan.pcd a.csv --annotate --max-points 100");
  EXPECT_THAT(read("a.csv"), testing::StartsWith("x,y,z,flow,bin,selected,ring\n"));
  EXPECT_EQ(output("cut -d, -f6 a.csv | grep -cx 1"), "100\n");
}

TEST_F(SampleCommand, NamesTheCauseOfEveryRefusalAndWritesNothing) {
  for (const auto& [arguments, cause] :
       {std::pair("scan.pcd", "OUTPUT is missing"),
        {"scan.pcd o.pcd extra", "unexpected argument 'extra'"},
        {"scan.pcd o.pcd --lef 1", "--lef"},
        {"scan.pcd o.pcd --leaf -1", "leaf size is -1"},
        {"scan.pcd o.pcd --indices --negative", "indices"},
        {"scan.pcd o.pcd --method rsm", "valid are: rms"},
        {"scan.pcd o.pcd --method voxel --lambda 0.1", "only for --method rms"},
        {"scan.pcd o.pcd --indices scan.pcd", "would overwrite"},
        {"scan.pcd o.pcd --indices no/i.txt", "folder does not exist"},
        {"scan.pcd o.pcd --format ply", "does not go with"},
        {"scan.pcd o.las", "LAS is not supported"},
        {"none.pcd o.pcd", "none.pcd: No such file"}}) {
    EXPECT_THAT(failure(std::string("pcl_rms_sample ") + arguments), HasSubstr(cause));
  }
  EXPECT_EQ(output("ls"), "scan.pcd\n");
}

TEST_F(SampleCommand, AFullDiskHarmsNothingEvenInPlace) {
  const std::string before = read("scan.pcd");
  EXPECT_THAT(failure("ulimit -f 8; pcl_rms_sample scan.pcd scan.pcd"),
              HasSubstr("cannot write scan.pcd"));
  EXPECT_EQ(read("scan.pcd"), before);
  EXPECT_EQ(output("ls -A"), ".err\n.out\nscan.pcd\n");
  output(
      "chmod 640 scan.pcd; ln -s scan.pcd link.pcd; pcl_rms_sample link.pcd link.pcd --max-points "
      "10");
  EXPECT_EQ(scan("scan.pcd").size(), 10U);
  EXPECT_EQ(output("stat -c %a scan.pcd"), "640\n");
}

TEST_F(SampleCommand, SamplesAFolderInNaturalOrderPastABadFile) {
  for (const char* name : {"in/10.pcd", "in/2.PCD", "in/=1+1.pcd"}) {
    write(name, read("scan.pcd"));
  }
  write("in/3.pcd", "broken");
  write("in/poses.txt", "1 0 0 0 0 1 0 0 0 0 1 0\n");
  EXPECT_THAT(failure("pcl_rms_sample in out --jobs 2 --format ply --stats out/s.csv"),
              HasSubstr("in/3.pcd"));
  EXPECT_EQ(output("cut -d, -f1,2 out/s.csv"),
            "file,points_in\n2.PCD,8000\n3.pcd,\n10.pcd,8000\n'=1+1.pcd,8000\n");
  output("pcl_rms_sample scan.pcd one.ply && cmp one.ply out/2.ply && cmp one.ply out/10.ply");
  write("in/10.ply", read("one.ply"));
  EXPECT_THAT(failure("pcl_rms_sample in out --format ply --extension all"),
              HasSubstr("would both be written"));
}

TEST_F(SampleCommand, WritesNormalsAsPclsFields) {
  output("pcl_rms_sample scan.pcd o.csv --normals --method balanced --points 100");
  EXPECT_THAT(read("o.csv"),
              testing::StartsWith("x,y,z,ring,normal_x,normal_y,normal_z,curvature\n"));
  EXPECT_GT(std::stoi(output("awk -F, 'NR > 1 && $1 * $5 + $2 * $6 + $3 * $7 < 0' o.csv | wc -l")),
            90);
  EXPECT_THAT(failure("pcl_rms_sample scan.pcd o.pcd --normals --negative"),
              HasSubstr("--normals"));
}

TEST_F(SampleCommand, SuggestsALeafOnlyIfTheCloudDoesNotFitIt) {
  const auto warning_at_scale = [&](float scale) {
    const tools::Scan metres = scan("scan.pcd");
    std::vector<float> values;
    for (std::size_t i = 0; i < metres.size(); ++i) {
      const Eigen::Vector3f p = tools::Positions(metres)[i].cast<float>() * scale;
      values.insert(values.end(), p.data(), p.data() + 3);
    }
    write("scaled.pcd", formatted(".pcd", tools::scanOfFloats({"x", "y", "z"}, values)));
    return run("pcl_rms_sample scaled.pcd o.pcd").err;
  };
  EXPECT_EQ(warning_at_scale(1), "");
  EXPECT_THAT(warning_at_scale(1000), HasSubstr("--leaf 400 if the unit is millimetres"));
  EXPECT_THAT(warning_at_scale(0.005F),
              ContainsRegex("only .* across.*try --leaf auto, or --leaf 0.0"));
}

TEST_F(SampleCommand, PlotsWithTheFilesNameAsPlainText) {
  if (!installed("gnuplot")) {
    GTEST_SKIP() << "gnuplot is not installed";
  }
  write("a_b'<&>`touch x`.pcd", read("scan.pcd"));
  output("pcl_rms_sample a_b*.pcd o.pcd --lambda 0.01 --plot p.svg");
  EXPECT_THAT(read("p.svg"), AllOf(HasSubstr("a_b'&lt;&amp;>`touch x`.pcd"), HasSubstr("λ = 0.01"),
                                   HasSubstr("stop at " + tools::toText(scan("o.pcd").size()))));
  for (const std::string name : {"'a.pcd", "a''b.pcd", "\"1\\n@a'7.pcd", "$(touch x)%s.pcd"}) {
    write("odd/" + name, read("scan.pcd"));
    output("pcl_rms_sample odd/* o.pcd --plot p.svg && rm odd/*");
    EXPECT_THAT(read("p.svg"), HasSubstr(">" + name + "<"));
  }
  EXPECT_FALSE(std::filesystem::exists(path("x")));
}

}  // namespace
}  // namespace pcl_rms::test
