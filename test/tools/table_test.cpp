#include "cli/table.h"

#include "support/scans.h"

namespace pcl_rms::test {
namespace {

using namespace std::string_literals;

const std::string kClean = "x,y,z\n1.5,-2.25,3\n0.125,1000,-6.5\n";

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) {
    wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  }
  return wide;
}

TEST(Table, ReadsTextAsPeopleSaveIt) {
  for (
      const std::string& text :
      {kClean, "\xEF\xBB\xBF" + kClean, "\xFF\xFE" + utf16(kClean, false),
       "\xFE\xFF" + utf16(kClean, true), utf16(kClean, false),
       "x,y,z\r\n1.5,-2.25,3\r\n\r\n0.125,1000,-6.5"s, "x,y,z\r1.5,-2.25,3\r0.125,1000,-6.5\r"s,
       "x\ty\tz\n1.5\t-2.25\t3\n0.125\t1e3\t-6.5\n"s,
       "sep=;\nx;y;z\n1,5;-2,25;3\n0,125;1.000,0;-6,5\n"s, "1,5 -2,25 3\n0,125 1000 -6,5\n"s,
       "Survey of the yard, 2024\n\nZ [m] , X [m] , Y [m]\n3 , 1.5 , -2.25\n-6.5 , 0.125 , 1000\n"s,
       "x,y,z\nm,m,m\n1.5,-2.25,3\n0.125,1000,-6.5\n"s,
       "//X,Y,Z\n2\n1.5,-2.25,3\n0.125,1000,-6.5\n"s,
       "\"x\",\"y\",\"z\",\n\"1,5\",\"-2,25\",\"3\",\n\"0,125\",\"1000\",\"-6,5\",\n"s,
       "# made today\n  1.5   -2.25\t+3\n# more\n0.125 1000 -6.5\n"s,
       "1\n1.5 -2.25 3\n1\n0.125 1000 -6.5\n"s,
       "label,x,y,z\n\"a, b\",1.5,-2.25,3\nc,0.125,1000,-6.5\n"s}) {
    EXPECT_EQ(content(".csv", text), kClean) << text;
  }
}

TEST(Table, TakesARowWithoutCoordinatesForAMissingPoint) {
  const std::string gaps = "x,y,z\nnan,nan,nan\n1.5,2,3\nnan,nan,nan\n";
  EXPECT_EQ(content(".csv", "x,y,z\n,,\n1.5,2,3\n,,\n"), gaps);
  EXPECT_EQ(content(".csv", "x;y;z\n;;\n1.5;2;3\n;;\n"), gaps);
  EXPECT_EQ(content(".csv", "x\ty\tz\n\t\t\n1.5\t2\t3\n\t\n\t\t\n"), gaps);
  EXPECT_EQ(content(".csv", "i,x,y,z\n0,,,\n1,1.5,2,3\n2,NA,NA,NA\n"),
            "x,y,z,i\nnan,nan,nan,0\n1.5,2,3,1\nnan,nan,nan,2\n");
  EXPECT_EQ(content(".csv", "x,y,z,i\n,,,7\n1.5,2,3,8\n"), "x,y,z,i\nnan,nan,nan,7\n1.5,2,3,8\n");
}

TEST(Table, RefusesWhatIsAmbiguousOrDamagedWithTheLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x,y,z\n1,5,2,5,3,5\n", "line 2: 6 values where there are 3 columns"},
      {"1 2 3\n4 5\n", "line 2: 2 values"},
      {"1,2,abc\n4,5,6\n", "line 1: 'abc' in column 'z'"},
      {"x,y,z\n1,abc,def\n4,5,6\n", "line 2: 'abc' in column 'y'"},
      {"x,y,z\n1,2,3\n#DIV/0!,2,3\n", "line 3: '#DIV/0!' in column 'x'"},
      {"x,y,z\n1,,3\n", "line 2: '' in column 'y'"},
      {"x;y;z\n1,5;2;3\n1.234;2;3\n", "line 3: '1.234' has another decimal mark"},
      {"1,234\t5,678\t9\n", "line 1: '1,234' may have a decimal comma or a thousands"},
      {"lat,lon,alt\n1,2,3\n", "line 1: the header 'lat,lon,alt' does not name"},
      {"x,y,z,X\n1,2,3,4\n", "two columns are named x"},
      {"3\n1 2 3\n4 5 6\n", "says 3 points, but there are 2"},
      {"1 2\n3 4\n", "line 1: 2 values"},
      {"Dear reader\n", "is not a point"},
      {"LASF\0\0\0\1"s, "not a text file"}};
  for (const auto& [text, cause] : cases) {
    EXPECT_THAT(refusal(".txt", text), HasSubstr(cause));
  }
}

TEST(Table, GivesEachColumnTheNarrowestTypeThatHoldsIt) {
  const auto types = [](const std::string& text) {
    std::vector<int> all;
    for (const tools::Field& field : parsed(".csv", text).cloud.fields) {
      all.push_back(field.datatype);
    }
    return all;
  };
  using F = tools::Field;
  EXPECT_THAT(types("x,y,z,i,t\n0.1,-3.70695,0.100000001,7,1700000000000000001\n"),
              testing::ElementsAre(F::FLOAT32, F::FLOAT32, F::FLOAT32, F::FLOAT32, tools::kInt64));
  EXPECT_THAT(types("5527515.847,1,2\n"), testing::Each(F::FLOAT64));
}

TEST(Table, ReadsAndWritesPtsInLeicasOrder) {
  const std::string pts = "1\n1 2 3 -1613 52 70 64\n";
  EXPECT_EQ(content(".pts", pts), "x,y,z,intensity,red,green,blue\n1,2,3,-1613,52,70,64\n");
  EXPECT_EQ(formatted(".pts", parsed(".pts", pts)), pts);
}

TEST(Table, AColumnWithNoUsableNameSurvivesInAPcd) {  // Found by the fuzzer.
  EXPECT_EQ(content(".pcd", formatted(".pcd", parsed(".csv", "x,y,z,\xFE,_\n1,2,3,4,5\n"))),
            "x,y,z,column4,unnamed\n1,2,3,4,5\n");
}

TEST(Table, UsersTextStaysText) {
  EXPECT_EQ(tools::csvText("=1+1"), "'=1+1");
  EXPECT_EQ(tools::csvText("a \"b\",\nc"), "\"a \"\"b\"\", c\"");
  const tools::Scan scan = parsed(".csv", "x,y,z,@SUM(A1) b\n1,2,3,4\n");
  EXPECT_THAT(formatted(".csv", scan), HasSubstr(",'@SUM(A1) b\n"));
  EXPECT_THAT(formatted(".pcd", scan), HasSubstr("FIELDS x y z @SUM(A1)_b\n"));
}

}  // namespace
}  // namespace pcl_rms::test
