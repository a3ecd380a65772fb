#include <pcl_rms/message.h>

#include "programs/benchmark/heap.h"
#include "support/every_sampler.h"
#include "support/messages.h"

namespace pcl_rms::test {
namespace {

float floatAt(const PlainMessage& message, std::size_t point, const std::string& name) {
  float value = -99;
  for (const PlainMessage::Field& field : message.fields) {
    if (field.name == name) {
      std::memcpy(&value, &message.data[point * message.point_step + field.offset], sizeof value);
    }
  }
  return value;
}

TYPED_TEST(EverySampler, SamplesAMessageByteForByteAlsoInPlace) {
  auto message = messageOf<PlainMessage>(yard());
  message.header = 1'700'000'000'123'456'789;
  const std::vector<std::uint8_t> wanted = bytesAt(message, this->expected(yard()));
  PlainMessage reply;
  for (PlainMessage* output : {&reply, &message}) {
    EXPECT_TRUE(sampleMessage(*this->make(), message, *output));
    EXPECT_EQ(output->header, 1'700'000'000'123'456'789);
    EXPECT_TRUE(output->data == wanted);
    EXPECT_EQ(std::tuple(output->row_step, output->height, output->is_dense, output->fields.size()),
              std::tuple(wanted.size(), 1U, true, 4U));
  }
}

TEST(Message, IsNotCopied) {
  const auto message = messageOf<PlainMessage>(yard(1, 200'000));
  pcl::RMSFilter<Point> rms;
  PlainMessage reply;
  const auto run = [&] { sampleMessage(rms, message, reply); };
  EXPECT_LT(tools::watchHeap(run).peak_bytes, message.data.size());
  EXPECT_EQ(tools::watchHeap(run).allocations, 0U);
}

TEST(Message, ThatDoesNotFitItsBufferGivesTheCauseAndNoPoints) {
  auto message = messageOf<PlainMessage>(yard());
  PlainMessage reply = message;
  message.header = 7;
  message.data.pop_back();
  pcl::RMSFilter<Point> rms;
  testing::internal::CaptureStderr();
  EXPECT_FALSE(sampleMessage(rms, message, reply));
  EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr("too few for 6000 x 1"));
  EXPECT_EQ(std::tuple(reply.header, reply.width, reply.data.size()), std::tuple(7, 0U, 0U));
}

TEST(Message, GetsNormalsAtItsKeptPointsAndKeepsAnEarlierCurvature) {
  auto message = messageOf<PlainMessage>(box(4000, {-5, -5, 2}, {5, 5, 2}));
  VoxelSampling<Point> voxel;
  PlainMessage reply;
  sampleMessage(voxel, message, reply);
  addNormals(voxel, reply);
  EXPECT_EQ(std::tuple(reply.point_step, reply.row_step), std::tuple(32U, 32 * reply.width));
  EXPECT_EQ(std::tuple(floatAt(reply, 9, "z"), floatAt(reply, 9, "normal_z"),
                       floatAt(reply, 9, "curvature")),
            std::tuple(2, -1, 0));

  EXPECT_TRUE(reply.is_dense);
  sampleMessage(voxel, messageOf<PlainMessage>({{1, 2, 3}}), reply);
  addNormals(voxel, reply);
  EXPECT_TRUE(std::isnan(floatAt(reply, 0, "normal_x")) && !reply.is_dense);

  message.fields.push_back({"curvature", 10, 7, 1});
  message.fields.push_back({"normal_z", 10, 7, 1});
  voxel.setKeepOrganized(true);
  sampleMessage(voxel, message, reply);
  addNormals(voxel, reply);
  const Indices kept = voxel.getSampleIndices();
  EXPECT_EQ(reply.fields.size(), 8U);
  EXPECT_EQ(floatAt(reply, kept.back(), "normal_z"), -1);
  EXPECT_EQ(floatAt(reply, kept.back(), "curvature"), 2);
  EXPECT_TRUE(std::isnan(floatAt(reply, without(firstIndices(4000), kept)[0], "normal_z")));

  voxel.setNegative(true);
  sampleMessage(voxel, message, reply);
  EXPECT_THAT(errorOf([&] { addNormals(voxel, reply); }), HasSubstr("only known for"));
}

}  // namespace
}  // namespace pcl_rms::test
